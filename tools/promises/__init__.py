"""The promises to a release, which check_release.py checks."""
