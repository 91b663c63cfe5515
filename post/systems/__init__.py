"""The block systems. Each family is a package that lists its own."""

from functools import cache

from post.apparatus.design import Apparatus
from post.spec import Spec
from post.systems import belgian, bmu, lartigue, mors, telephone

SYSTEMS = bmu.SYSTEMS | telephone.SYSTEMS | lartigue.SYSTEMS | belgian.SYSTEMS | mors.SYSTEMS


@cache
def apparatus_for(spec: Spec) -> Apparatus:
    return Apparatus(SYSTEMS[spec.system].design(spec))
