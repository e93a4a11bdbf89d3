"""The first half of ``bwo-teach grade``: whose is each file, and which copy counts?

1. ``download`` reads the files, and ``platforms`` reads the senders from the files' names.
2. ``roster`` reads the class list, and ``people`` finds a sender in it.
3. ``matching`` says whose each file is, and ``matching_table`` applies any edits to that.
4. ``identity`` finds the students who were graded before in a new class list.
5. ``copies`` compares a file with the copies in other downloads.
"""
