"""The usual procedure, made from a technician's answers: the questions, the file, and what it will do."""
