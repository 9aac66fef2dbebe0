export function buildBvh(): void {
  unreachable();
}
