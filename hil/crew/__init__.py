"""The people who work the train when no trainee does."""
