package io.lstrack.core.internal.input.text;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_16BE;
import static java.nio.charset.StandardCharsets.UTF_16LE;
import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.BufferedInputStream;
import java.io.FilterReader;
import java.io.IOException;
import java.io.InputStream;
import java.io.InputStreamReader;
import java.io.Reader;
import java.nio.ByteBuffer;
import java.nio.CharBuffer;
import java.nio.charset.Charset;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.zip.GZIPInputStream;
import org.jspecify.annotations.Nullable;

/** Turns a file's bytes into characters. Bytes that fit no character become U+FFFD. */
final class Decoding {
  private static final int BUFFER_BYTES = 1 << 16;

  /** Longer marks come first: UTF-32's starts with UTF-16's. */
  private static final List<Map.Entry<String, Charset>> BYTE_ORDER_MARKS =
      List.of(
          Map.entry("fffe0000", Charset.forName("UTF-32LE")),
          Map.entry("0000feff", Charset.forName("UTF-32BE")),
          Map.entry("efbbbf", UTF_8),
          Map.entry("fffe", UTF_16LE),
          Map.entry("feff", UTF_16BE));

  private static final Map<String, String> NOT_TEXT =
      Map.of(
          "504b0304", "a workbook or a zip archive",
          "d0cf11e0", "a workbook",
          "28b52ffd", "compressed with zstd",
          "fd377a58", "compressed with xz",
          "425a6839", "compressed with bzip2");

  private Decoding() {}

  static Reader open(InputStream bytes, @Nullable Charset stated) throws IOException {
    InputStream in = new BufferedInputStream(bytes, BUFFER_BYTES);
    if (magic(in).startsWith("1f8b")) {
      in = new BufferedInputStream(new GZIPInputStream(in, BUFFER_BYTES), BUFFER_BYTES);
    }
    String magic = magic(in);
    if (NOT_TEXT.containsKey(magic)) {
      throw new IOException("it is " + NOT_TEXT.get(magic) + "; save it as text, plain or gzipped");
    }
    for (Map.Entry<String, Charset> mark : BYTE_ORDER_MARKS) {
      if (magic.startsWith(mark.getKey())) {
        in.skipNBytes(mark.getKey().length() / 2);
        return new InputStreamReader(in, mark.getValue());
      }
    }
    Charset charset = stated != null ? stated : unmarkedUtf16(peek(in, 256));
    return charset != null ? new InputStreamReader(in, charset) : new AsciiSoFar(in);
  }

  /** In UTF-16, every other byte of Latin text is zero. */
  private static @Nullable Charset unmarkedUtf16(byte[] head) {
    int[] zeros = new int[2];
    for (int i = 0; i < head.length; i++) {
      zeros[i % 2] += head[i] == 0 ? 1 : 0;
    }
    if (Math.abs(zeros[0] - zeros[1]) <= head.length / 8) {
      return null;
    }
    return zeros[0] > zeros[1] ? UTF_16BE : UTF_16LE;
  }

  private static String magic(InputStream in) throws IOException {
    return HexFormat.of().formatHex(peek(in, 4));
  }

  private static byte[] peek(InputStream in, int count) throws IOException {
    in.mark(count);
    byte[] bytes = in.readNBytes(count);
    in.reset();
    return bytes;
  }

  /**
   * Windows-1252, as a guess. Any bytes decode in it, so it marks as undecodable what no Western
   * language has, but other code pages and UTF-8 look like: a long run of accents, or a sign that
   * follows a sign or a capital with an accent.
   */
  private static final class Western extends FilterReader {
    private static final int MAX_RUN = 3;

    private int run;
    private char previous;

    Western(InputStream in) {
      super(new InputStreamReader(in, Charset.forName("windows-1252")));
    }

    @Override
    public int read(char[] chars, int offset, int length) throws IOException {
      int count = in.read(chars, offset, length);
      for (int i = offset; i < offset + count; i++) {
        char c = chars[i];
        run = c < 0x80 || Character.isSpaceChar(c) ? 0 : run + 1;
        boolean sign = c < 0xc0 || c > 0xff;
        if (run > MAX_RUN || (run > 1 && sign && !Character.isLowerCase(previous))) {
          chars[i] = '\ufffd';
        }
        previous = c;
      }
      return count;
    }
  }

  /** Chooses between UTF-8 and Windows-1252 at the first byte on which they differ. */
  private static final class AsciiSoFar extends Reader {
    private final InputStream in;
    private @Nullable Reader rest;

    AsciiSoFar(InputStream in) {
      this.in = in;
    }

    @Override
    public int read(char[] chars, int offset, int length) throws IOException {
      if (rest == null) {
        byte[] ahead = peek(in, Math.min(length, BUFFER_BYTES));
        int ascii = 0;
        while (ascii < ahead.length && ahead[ascii] >= 0) {
          ascii++;
        }
        if (ascii > 0 || length == 0) {
          new String(ahead, 0, ascii, ISO_8859_1).getChars(0, ascii, chars, offset);
          in.skipNBytes(ascii);
          return ascii;
        }
        CharBuffer first = CharBuffer.allocate(2);
        UTF_8.newDecoder().decode(ByteBuffer.wrap(peek(in, 4)), first, false);
        rest = first.position() > 0 ? new InputStreamReader(in, UTF_8) : new Western(in);
      }
      return rest.read(chars, offset, length);
    }

    @Override
    public void close() throws IOException {
      in.close();
    }
  }
}
