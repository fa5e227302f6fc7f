"""The logic of the notebooks. It is not public API, and may change in any release."""
