package io.lstrack.benchmarks.plot;

import java.awt.BasicStroke;
import java.awt.Color;
import java.awt.Font;
import java.awt.geom.Ellipse2D;
import java.text.NumberFormat;
import java.util.List;
import java.util.Locale;
import java.util.function.Function;
import org.jfree.chart.JFreeChart;
import org.jfree.chart.axis.LogAxis;
import org.jfree.chart.axis.NumberAxis;
import org.jfree.chart.axis.NumberTickUnit;
import org.jfree.chart.axis.ValueAxis;
import org.jfree.chart.plot.XYPlot;
import org.jfree.chart.renderer.xy.XYLineAndShapeRenderer;
import org.jfree.chart.ui.RectangleInsets;
import org.jfree.data.xy.DefaultXYDataset;

/** One chart of a figure. */
public record Panel(String title, Axis x, Axis y, List<Curve> curves) {
  static final Font FONT = new Font(Font.SANS_SERIF, Font.PLAIN, 17);
  static final Color INK = new Color(0x24292f);
  static final BasicStroke SOLID =
      new BasicStroke(2.5f, BasicStroke.CAP_ROUND, BasicStroke.JOIN_ROUND);
  private static final BasicStroke DASHED =
      new BasicStroke(1.5f, BasicStroke.CAP_BUTT, BasicStroke.JOIN_ROUND, 1, new float[] {6, 5}, 0);
  private static final Color GRID = new Color(0xe4e7eb);

  JFreeChart chart(Function<String, Color> colours) {
    DefaultXYDataset data = new DefaultXYDataset();
    XYLineAndShapeRenderer renderer = new XYLineAndShapeRenderer();
    // Otherwise the dashes start anew at each point.
    renderer.setDrawSeriesLineAsPath(true);
    for (int i = 0; i < curves.size(); i++) {
      Curve curve = curves.get(i);
      data.addSeries(i, curve.coordinates());
      renderer.setSeriesPaint(i, colours.apply(curve.label()));
      renderer.setSeriesStroke(i, curve.style() == Curve.Style.DASHED ? DASHED : SOLID);
      renderer.setSeriesShape(i, new Ellipse2D.Double(-5, -5, 10, 10));
      renderer.setSeriesShapesVisible(i, curve.style() == Curve.Style.POINTS);
      renderer.setSeriesLinesVisible(i, curve.style() != Curve.Style.POINTS);
    }
    XYPlot plot = new XYPlot(data, axis(x), axis(y), renderer);
    plot.setOutlineVisible(false);
    plot.setDomainGridlinePaint(GRID);
    plot.setRangeGridlinePaint(GRID);
    plot.setDomainGridlineStroke(new BasicStroke(1));
    plot.setRangeGridlineStroke(new BasicStroke(1));
    JFreeChart chart = new JFreeChart(title, FONT.deriveFont(Font.BOLD), plot, false);
    chart.getTitle().setPaint(INK);
    chart.setBackgroundPaint(Color.WHITE);
    chart.setPadding(new RectangleInsets(8, 4, 4, 20));
    return chart;
  }

  private static ValueAxis axis(Axis spec) {
    ValueAxis axis = spec.isLogarithmic() ? decades(spec) : numbers();
    axis.setRange(spec.low(), spec.high());
    axis.setLabel(spec.label());
    axis.setLabelFont(FONT);
    axis.setLabelPaint(INK);
    axis.setTickLabelFont(FONT);
    axis.setTickLabelPaint(INK);
    axis.setTickLabelInsets(new RectangleInsets(6, 8, 6, 8));
    return axis;
  }

  private static ValueAxis decades(Axis spec) {
    LogAxis axis = new LogAxis();
    axis.setTickUnit(new NumberTickUnit(Math.ceil(Math.log10(spec.high() / spec.low()) / 8)));
    return axis;
  }

  private static ValueAxis numbers() {
    NumberAxis axis = new NumberAxis();
    axis.setNumberFormatOverride(NumberFormat.getInstance(Locale.ROOT));
    return axis;
  }
}
