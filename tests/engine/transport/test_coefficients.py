import numpy as np

import sunfleck as sf


def test_the_four_stream_coefficients_are_tians_equation_4():
    # Flat leaves have G = μ, and isotropic scattering has P = 1, so each integral is a product of two.
    omega, mu_s, mu0 = 0.8, 0.3, 0.6
    width, mu = np.array([mu_s, 1 - mu_s]), np.array([mu_s**2, 1 - mu_s**2]) / 2
    kappa = mu
    gamma_beta_alpha = omega / 2 * np.outer(width, kappa)

    scheme, layer = sf.schemes.FourStream(mu_s), sf.Layer(1, sf.Leaf(0.5, 0.3), "horizontal", "isotropic")
    found = scheme.coefficients(layer, np.asarray(mu0), scheme.directions(sf.Canopy([layer])))
    np.testing.assert_allclose(found.down.loss, (np.diag(kappa) - gamma_beta_alpha) / mu)
    np.testing.assert_allclose(found.down.back, gamma_beta_alpha / mu)
    np.testing.assert_allclose(found.beam, [omega / 2 * width] * 2)
