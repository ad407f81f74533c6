"""What a design is: parts, the probes that tie a circuit to them, and the one function that judges it."""
