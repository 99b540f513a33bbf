"""A person in the cab, and the instructor who watches."""
