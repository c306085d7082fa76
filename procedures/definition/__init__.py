"""What steps are made of: fields, limits, entries, findings, outcomes and doubts."""
