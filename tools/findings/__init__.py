"""Pages made from the claims, each as HTML for the site and as Markdown for the PDF."""
