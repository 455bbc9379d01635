"""Model II as Cunha, Rodrigues, Santos and Sato (2020) published it, with its errors corrected.

It is the yardstick for the compact formulation, so it gets no cuts and no tighter big M.
"""

from hfsdsl.models.paper.formulation import PaperModel, paper_model
from hfsdsl.models.paper.refusals import paper_refusals

__all__ = ["PaperModel", "paper_model", "paper_refusals"]
