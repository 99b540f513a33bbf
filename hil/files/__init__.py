"""What users write, read into data. Nothing here simulates."""
