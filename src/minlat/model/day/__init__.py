"""The rules of a working day: appointments, shifts, homes, skills, breaks, and stops that are left out."""
