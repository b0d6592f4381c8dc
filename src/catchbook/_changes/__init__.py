"""Two assessments side by side: what differs, and what each difference did."""
