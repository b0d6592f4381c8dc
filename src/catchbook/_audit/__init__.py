"""Manifests and bundles, and the check of results against them."""
