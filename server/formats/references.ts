/** What a file refers to, for a caller that must fetch side files before a model can be read. */

export interface Reference {
  /** Ways to read one name. The first that exists is meant. */
  readings: string[];
  /** An MTL file, which has references of its own. */
  isLibrary?: boolean;
}

export interface References {
  named: Reference[];
  /** If no library is found, the one that is named as the model stands in. */
  takesStandIn?: boolean;
}

export function plainReferences(names: string[]): References {
  return { named: [...new Set(names)].map((name) => ({ readings: [name] })) };
}
