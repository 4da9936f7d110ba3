"""The schemes, and what is needed to write your own. A built-in one is a file here and a place in `BUILT_IN`."""

from sunfleck.schemes.base import Scheme
from sunfleck.schemes.beer import Beer
from sunfleck.schemes.eddington import Eddington
from sunfleck.schemes.exact import Exact
from sunfleck.schemes.formulas import FormulaScheme
from sunfleck.schemes.four_stream import FourStream
from sunfleck.schemes.goudriaan import Goudriaan
from sunfleck.schemes.grts import GRTS
from sunfleck.schemes.hemispheric import Hemispheric
from sunfleck.schemes.matched import Matched
from sunfleck.schemes.monte_carlo import MonteCarlo
from sunfleck.schemes.norman import Norman
from sunfleck.schemes.pinty import Pinty
from sunfleck.schemes.registry import get, names, register
from sunfleck.schemes.sellers import Sellers
from sunfleck.schemes.sosa import SOSA
from sunfleck.schemes.streams import StreamScheme
from sunfleck.transport.coefficients import two_stream
from sunfleck.transport.directions import quadrature, sectors
from sunfleck.transport.fluxes import Inside, Shares
from sunfleck.transport.stacks import in_slices

__all__ = [
    "GRTS",
    "SOSA",
    "Beer",
    "Eddington",
    "Exact",
    "FormulaScheme",
    "FourStream",
    "Goudriaan",
    "Hemispheric",
    "Inside",
    "Matched",
    "MonteCarlo",
    "Norman",
    "Pinty",
    "Scheme",
    "Sellers",
    "Shares",
    "StreamScheme",
    "get",
    "in_slices",
    "names",
    "quadrature",
    "register",
    "sectors",
    "two_stream",
]
