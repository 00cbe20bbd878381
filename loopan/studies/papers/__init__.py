"""The figures and claims of the three ODE papers, as numbers. `render.plots` draws them."""
