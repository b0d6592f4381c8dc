"""Manifests, bundles, and the comparison of two assessments."""
