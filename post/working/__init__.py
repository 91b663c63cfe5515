"""A post at work: the parts that `post.box.Box` is made of."""
