"""The folder, its journal, what an operator may do, the list of sessions and the lab's memory."""
