from .feedback import feedback_polynomials as feedback_polynomials
from .feedback_loops import Loop as Loop
from .feedback_loops import Loops as Loops
from .feedback_loops import loops as loops
from .results import BlockConditions as BlockConditions
from .results import Conditions as Conditions
from .results import Requirement as Requirement
from .stability_conditions import conditions as conditions
