"""The kinds of in-situ test, each as one declaration."""
