"""For the bench and test engineers: the fixture, the doctor and conformance."""
