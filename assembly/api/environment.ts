// How an environment gets in.
