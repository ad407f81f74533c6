"""Matches and baluns cut from line, after chapter 26 of the ARRL Antenna Book."""
