"""Every doubt: its code, its threshold, its reason and its wording; and how one is confirmed."""
