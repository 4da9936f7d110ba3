"""The yardstick: a bare Panel page that updates one image from one slider."""

import numpy as np
import panel as pn
from bokeh.models import ColumnDataSource
from bokeh.plotting import figure

pn.extension()
ramp = np.add.outer(*[np.linspace(0, 3, 80, dtype=np.float32)] * 2)
source = ColumnDataSource({"image": [ramp]}, name="image")
plot = figure(width=400, height=300, x_range=(0, 1), y_range=(0, 1))
plot.image(source=source, x=0, y=0, dw=1, dh=1, palette="Viridis256")
slider = pn.widgets.FloatSlider(start=0, end=1, step=0.001)
slider.param.watch(lambda event: source.data.update(image=[np.sin(ramp * (1 + event.new))]), "value")
pn.Column(slider, plot).servable()
