"""The certificate or the notice, and what is recorded of its issue."""
