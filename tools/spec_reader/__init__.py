"""A second reader of IBL archives, which shows that format-spec/ is enough to write one.

It uses the standard library alone and follows the specification step by step, with no regard for speed. It checks the
checksums, and beyond them trusts a file: it has no bounds on its work.
"""
