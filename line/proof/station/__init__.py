"""The proof of a station, on the circuit that its cabin runs."""
