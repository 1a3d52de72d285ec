package io.lstrack.benchmarks.plot;

import java.awt.Color;
import java.awt.Graphics2D;
import java.awt.RenderingHints;
import java.awt.geom.Rectangle2D;
import java.awt.image.BufferedImage;
import java.util.List;

/** Panels in a grid over one legend. It brings its own white ground, so a dark page can show it. */
public record Figure(int columns, List<Panel> panels) {
  private static final int WIDTH = 1_320;
  private static final int PANEL_HEIGHT = 400;
  private static final int LEGEND_COLUMNS = 4;
  private static final int LEGEND_LINE = 28;
  private static final int MARGIN = 16;

  // Okabe and Ito's colours, which stay apart for colour-blind readers.
  private static final int[] COLOURS = {
    0x0072b2, 0xd55e00, 0x009e73, 0xe69f00, 0xcc79a7, 0x56b4e9, 0
  };

  BufferedImage draw() {
    List<String> labels =
        panels.stream()
            .flatMap(panel -> panel.curves().stream())
            .map(Curve::label)
            .distinct()
            .toList();
    int legendTop = rows(panels.size(), columns) * PANEL_HEIGHT + MARGIN;
    int height = legendTop + rows(labels.size(), LEGEND_COLUMNS) * LEGEND_LINE + MARGIN;
    BufferedImage image = new BufferedImage(WIDTH, height, BufferedImage.TYPE_INT_RGB);
    Graphics2D canvas = image.createGraphics();
    canvas.setColor(Color.WHITE);
    canvas.fillRect(0, 0, WIDTH, height);
    int width = (WIDTH - MARGIN) / columns;
    for (int i = 0; i < panels.size(); i++) {
      int left = MARGIN / 2 + i % columns * width;
      int top = MARGIN / 2 + i / columns * PANEL_HEIGHT;
      panels
          .get(i)
          .chart(label -> colour(labels.indexOf(label)))
          .draw(canvas, new Rectangle2D.Double(left, top, width, PANEL_HEIGHT));
    }
    drawLegend(canvas, labels, legendTop);
    canvas.dispose();
    return image;
  }

  private static void drawLegend(Graphics2D canvas, List<String> labels, int top) {
    canvas.setRenderingHint(RenderingHints.KEY_ANTIALIASING, RenderingHints.VALUE_ANTIALIAS_ON);
    canvas.setFont(Panel.FONT);
    canvas.setStroke(Panel.SOLID);
    for (int i = 0; i < labels.size(); i++) {
      int x = 2 * MARGIN + i % LEGEND_COLUMNS * (WIDTH - 4 * MARGIN) / LEGEND_COLUMNS;
      int y = top + i / LEGEND_COLUMNS * LEGEND_LINE + LEGEND_LINE / 2;
      canvas.setColor(colour(i));
      canvas.drawLine(x, y, x + 28, y);
      canvas.setColor(Panel.INK);
      canvas.drawString(labels.get(i), x + 38, y + 6);
    }
  }

  private static Color colour(int number) {
    return new Color(COLOURS[number % COLOURS.length]);
  }

  private static int rows(int items, int perRow) {
    return (items + perRow - 1) / perRow;
  }
}
