"""Workbooks to sheets. Each format's module gives `Tab`s as stored; `shown` makes of them what is seen."""
