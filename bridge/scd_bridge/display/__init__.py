"""What one display shows when: its text, pages and notifications."""
