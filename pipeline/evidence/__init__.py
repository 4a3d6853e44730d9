"""What a reviewer signs and sends back: the HTML report and the marked-up PDF."""
