"""Where a train can shunt into a section, under the telephone calls AM and DM."""

from line.plan.model import Plan, ShuntPlan
from post.phrases import NOTHING, Phrase, phrase


def against_shunting(plan: Plan, shunt: ShuntPlan) -> Phrase:
    """`plan` is a line, or a network."""
    post = plan.index(shunt.at)
    if plan.posts[post].in_cabin or plan.cabin(post):
        return phrase("{post} has a cabin, and shunts on its own tracks", post=shunt.at)
    line = plan.line_of(post)
    post = line.index(shunt.at)
    if line.apparatus(post).design.telephone != "always":
        return phrase("{post} does not ask for its sections by telephone", post=shunt.at)
    if line.specs[post].kind == "plain":
        return phrase("{post} is a plain post, and has no points to shunt over", post=shunt.at)
    if shunt.towards not in (line.names[each] for each in line.topology.neighbours(post)):
        return phrase("{other} is not next to {post}", other=shunt.towards, post=shunt.at)
    return NOTHING
