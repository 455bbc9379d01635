"""Shows a sweep on the `terminal`, as a `page` or in `files`, in the words of `findings`."""
