"""One reader for each format of input, and the files that truckdrone writes."""
