"""Sunfleck's dashboard. Its only public name is `embed`, which shows one page in a notebook."""

import warnings
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from sunfleck_dashboard.embedding import Embedded

__all__ = ["embed"]


def embed(page: str = "explore", **settings: float | str) -> "Embedded":
    """Show one page with its sidebar, in a notebook or in a Panel app of your own.

    Parameters
    ----------
    page : str
        The page's name in a link, such as ``"explore"``, ``"compare"`` or ``"layers"``.
    **settings : float or str
        Link parameters, such as ``lai=5``, ``band="near-infrared"`` or ``**{"compare.view": "curves"}``.

    Returns
    -------
    panel.Row
        The page. Its ``state`` has a Param parameter for each setting, to read, set and watch, and the
        ``canopy`` on show. See ``help(app.state)``. Each call makes a page that shares nothing with another.

    Warns
    -----
    UserWarning
        For each setting that is unknown or has a bad value. As in a link, it is left out and named on the page, and
        the rest still apply.

    Examples
    --------
    >>> import sunfleck as sf
    >>> from sunfleck_dashboard import embed
    >>> app = embed("compare", lai=5)
    >>> app.state.lai = 2
    >>> app.state.canopy.lai
    2.0
    >>> result = sf.solve(app.state.canopy, app.state.mu0, app.state.scheme)
    """
    # Not at the top, so that worker processes need not load Panel.
    from sunfleck_dashboard.app import App
    from sunfleck_dashboard.embedding import Embedded
    from sunfleck_dashboard.words import unmarked

    app = App({"page": page, **{key: str(value) for key, value in settings.items()}})
    for notice in app.session.store.notices:
        warnings.warn(unmarked(notice), stacklevel=2)
    return Embedded._of(app)
