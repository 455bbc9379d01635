"""The Gantt chart that the page, its printed sheets and the still drawing share."""
