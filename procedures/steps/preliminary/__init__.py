"""What comes before any measurement: the room, the checklists, the software, and the limits from the papers."""
