"""The five methods as a library: arrays in, frozen results out."""
