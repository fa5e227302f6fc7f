package io.sparkpwl.internal.cli.input.text;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.junit.jupiter.params.provider.Arguments.argumentSet;

import io.sparkpwl.internal.cli.input.source.Overrides;
import io.sparkpwl.internal.cli.input.source.Sample;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;

/** Where a text's table is, and what its columns are. No Spark job is needed. */
class FormDetectorTest {
  private static final String COMMENTS = "# ----\n# Free to use, \"as is\" and all\n#\n".repeat(30);

  private final List<String> warnings = new ArrayList<>();

  static Stream<Arguments> names() {
    return Stream.of(
        argumentSet("comments", COMMENTS + "year,mean\n1959,1.5\n", "year|mean"),
        argumentSet("a comment as wide", "# gauges, three\nsite,v\nnorth,1.5\n", "site|v"),
        argumentSet(
            "names in a comment", COMMENTS + "# year  mean\n 1959  1.5\n 1960  2\n", "year|mean"),
        argumentSet("labelled names", "# data_fields: site v\nMLO 1.5\nBRW 2\n", "site|v"),
        argumentSet("names over units", "#YY A B\n#yr m m\n24 1 2\n24 3 4\n", "YY|A|B"),
        argumentSet("no names", "# units: metres\nnorth  1.5\nsouth  2\n", ""),
        argumentSet("NumPy's header", "# x,y\n1.5,2\n3,4\n", "x|y"),
        argumentSet("# as a name", "#,name\n1,a\n2,b\n", "#|name"),
        argumentSet("# in a name", "# of cases,name\n1,a\n2,b\n", "# of cases|name"),
        argumentSet("# in the first rows", "#tag,n\n#java,5\nother,2\n", "#tag|n"),
        argumentSet("# in a name, over a gap", "#name,score\nann,NA\nbob,3\n", "#name|score"),
        argumentSet("# in a name, over words", "#word,use\na,b\nc,d\n100,e\n", "#word|use"),
        argumentSet("no names, and a gap", "# a log\nann,\nbob,3\n", ""),
        argumentSet("no names, and a marker", "# a log of ours\nann  ***\nbob  3.5\n", ""),
        argumentSet("a word for missing", "#YY A B\n24  1 MM\n24  2  3\n24 MM  4\n", "YY|A|B"),
        argumentSet("a header that recurs", "# a log\nk,v\na,1\nk,v\nb,2\n", "k|v"),
        argumentSet("one column, and a marker", "# a log\n***\n1.5\n2\n", ""),
        argumentSet(
            "a number before a comma", "# what,cost\nPixel 7,499\nPixel 8,599\n", "what|cost"),
        argumentSet("an unnamed index", "# a log\n,name\n0,ann\n1,bob\n", "|name"),
        argumentSet("# in one column", "#colour\n#F00\nred\n", "#colour"),
        argumentSet(
            "titles over years",
            "S,R,\n\nU,2024-01-15,\n\nP,C,2020,2021,\nN,O,,1.5,\nS,U,1,2,\n",
            "P|C|2020|2021|"),
        argumentSet("a title over one year", "S,R,\n\nP,C,2020,\nN,O,1.5,\nS,U,2,\n", "P|C|2020|"),
        argumentSet("years as data", "who,from,to\n\na,1990,2005\nb,1991,2006\n", "who|from|to"),
        argumentSet("a long footer", "a,b\nx,1\n\nSee the\nweb site\nfor more\n", "a|b"),
        argumentSet("row numbers between tabs", "v\tk\n1\t1.5\ta\n2\t2\tb\n", "|v|k"),
        argumentSet(
            "an unnamed last column", "site   v\nnorth  1.5  A\nsouth  2.5  B\n", "site   v"),
        argumentSet(
            "years over values like years",
            "T\n\nP,2020,2021\nN,1900,2000\nS,1,2\n",
            "P|2020|2021"),
        argumentSet(
            "titles as wide as the table", "S,R\n\nU,now\n\nP,2021\nN,1.5\nS,2\n", "P|2021"),
        argumentSet("phrases", "full name\nJohn Smith\nJane Doe\n", "full name"),
        argumentSet("phrases with numbers", "name\nApollo 11\nApollo 12\n", "name"),
        argumentSet("addresses", "address\n1 Main\n2 High\n", "address"),
        argumentSet("amounts", "net price\n12 €\n13 €\n", "net price"),
        argumentSet("times", "seen at\n2024-01-01 10:00\n2024-01-02 10:00\n", "seen at"));
  }

  @ParameterizedTest
  @MethodSource("names")
  void findsTheNames(String text, String names) {
    assertThat(String.join("|", detect(text, Map.of()).header().names())).isEqualTo(names);
  }

  /** The names, and then the last line's cells. */
  static Stream<Arguments> aligned() {
    return Stream.of(
        argumentSet(
            "write.table",
            "\"c\" \"v\"\n\"1\" NA 1\n\"2\" \"a \\\"b\\\"\" 2\n",
            "|c|v",
            "2|a \"b\"|2"),
        argumentSet("unquoted", "v kind\n1 1.5 a\n2 2.5 b\n", "|v|kind", "2|2.5|b"),
        argumentSet(
            "a name of two words",
            "  body mass\n1       1.5\n2       2.5\n",
            "|body mass",
            "2|2.5"),
        argumentSet(
            "row names with spaces",
            """
                        mpg cyl
            Mazda RX4  21.0   6
            Valiant    18.1   6
            Datsun 710 22.8  NA
            """,
            "|mpg|cyl",
            "Datsun 710|22.8|NA"),
        argumentSet(
            "spaces that line up inside cells",
            """
                  city   v                when
            1 New York 1.5 2024-01-01 10:00:00
            2 San Jose 2.5 2024-01-02 11:00:00
            """,
            "|city|v|when",
            "2|San Jose|2.5|2024-01-02 11:00:00"),
        argumentSet(
            "trimmed names", "v  kind\n1 1.50     a\n2 2.25     b\n", "|v|kind", "2|2.25|b"),
        argumentSet("numbered phrases", "id  name\n1   Al Ng\n2   Bo Li\n", "id|name", "2|Bo Li"),
        argumentSet(
            "commas in numbers",
            "# year v\n1990  1,234.5\n1991  2,345.5\n",
            "year|v",
            "1991|2,345.5"),
        argumentSet(
            "times in the first column",
            """
                           when   v
            2024-01-01 10:00:00 1.5
            2024-01-02 11:00:00 2.5
            """,
            "when|v",
            "2024-01-02 11:00:00|2.5"),
        argumentSet(
            "a title, a rule, commas and a blank",
            """
            Gauges in 2024

            site       year  v
            ---------  ----  -------
            Smith, J   2021  1,234.5
            far south        2.25
            """,
            "site|year|v",
            "far south||2.25"));
  }

  @ParameterizedTest
  @MethodSource("aligned")
  void cutsAlignedLines(String text, String names, String cells) {
    CsvForm form = detect(text, Map.of());
    String last = text.lines().reduce("", (earlier, later) -> later);
    assertThat(String.join("|", form.header().names())).isEqualTo(names);
    assertThat(String.join("|", form.alignment().split(last))).isEqualTo(cells);
  }

  @Test
  void cutsCellsThatAreWiderThanTheSamples() {
    Alignment alignment =
        detect("     site    v\n        a  1.5\n        b  2.5\n", Map.of()).alignment();
    assertThat(alignment.split("far south  3.5")).containsExactly("far south", "3.5");
    assertThat(alignment.split("a much longer site  3.5")).hasSizeGreaterThan(2);
  }

  @Test
  void refusesATableThatRWrapped() {
    assertThatThrownBy(() -> detect("  aa bb\n1 15 2\n2 25 3\n  cc\n1  7\n2  8\n", Map.of()))
        .hasMessageContainingAll("wrapped", "width");
  }

  @Test
  void keepsTheLastPhraseOfAColumnWithAStrayNumber() {
    Footer footer = detect("title\nJaws\n1917\nThe Matrix\n", Map.of()).footer();
    Footer.Line last = new Footer.Line("The Matrix", List.of("The Matrix"), true, false, false);
    assertThat(footer.length(List.of(last), true)).isZero();
  }

  @Test
  void takesAnyWordsUnderABlankLineForAFooter() {
    Footer footer = detect("site,v\nnorth,1.5\n\nConfidential\n", Map.of()).footer();
    Footer.Line last = new Footer.Line("Confidential", List.of("Confidential"), false, true, false);
    assertThat(footer.length(List.of(last), true)).isOne();
  }

  @Test
  void offersRemediesThatWork() {
    String phones = "model name\nPixel 7\nPixel 8\n";
    assertThat(detect(phones, Map.of()).width()).isEqualTo(2);
    assertThat(detect(phones, Map.of("sep", ";")).width()).isEqualTo(1);
    assertThat(detect("a b\nx y\n", Map.of("sep", "whitespace")).width()).isEqualTo(2);

    String items = "# Items,v\n1,2\n3,4\n";
    assertThat(detect(items, Map.of()).header().names()).containsExactly("Items", "v");
    assertThat(detect(items, Map.of("comment", "")).header().names()).contains("# Items");
    assertThat(detect(items, Map.of("header", "false")).header().names()).isEmpty();

    String depths = "# by depth\nsite,0.5,1.5\nnorth,1,2\n";
    assertThat(detect(depths, Map.of()).header().names()).isEmpty();
    assertThat(detect(depths, Map.of("header", "true")).header().names()).contains("0.5");
    assertThat(String.join("\n", warnings))
        .contains("sep=';'", "comment=", "header=false", "header=true");
  }

  @ParameterizedTest
  @CsvSource({
    "a.csv,    model name/Pixel 7/Pixel 8,         1",
    "A.TSV.gz, full name/Apollo 11/Apollo 12,      1",
    "a.dat,    model name/Pixel 7/Pixel 8,         2",
    "a.csv,    x y/1 2.5/3 4.5,                    2",
    "a.csv,    site      v/north   1.5/south   2.5, 2",
    "a.csv,    \"v\"/\"1\" 2.5/\"2\" 4.5,            2",
  })
  void phrasesStayWholeInAFileNamedCsv(String name, String lines, int width) {
    Sample sample = new Sample(name, (lines.replace('/', '\n') + "\n").getBytes(UTF_8));
    CsvForm form = new FormDetector(sample, UTF_8, new Overrides(Map.of()), warnings::add).detect();
    assertThat(form.width()).isEqualTo(width);
    assertThat(String.join("\n", warnings).contains("sep=whitespace")).isEqualTo(width == 1);
  }

  /** Under rows like {@code north,1.5,2}. A slash separates the rows. */
  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          Rows exported: 3                             | 1
          (3 rows)                                     | 1
          Total,7.75                                   | 1
          Source: NOAA,,/see the web site/END          | 3
          Downloaded on Jan 5, 2024, 10:00             | 1
          All values, old and new, may change          | 1
          south                                        | 0
          New York,2                                   | 0
          New York,,                                   | 0
          Star Wars: A New Hope,,                      | 0
          Total,1,2                                    | 0
          Generated by solar,123.4,2                   | 0
          Generated by us, Oslo, 2024                  | 1
          Created by Ann,1,2/south,1,2/Created by Bo,, | 0
          """)
  void tellsAFooterFromLastRows(String rows, int length) {
    List<Footer.Line> last = new ArrayList<>();
    for (String row : ("north,1.5,2/" + rows).split("/", -1)) {
      String[] all = row.split(", *", -1);
      List<String> cells = Arrays.stream(all).filter(cell -> !cell.isEmpty()).toList();
      last.add(new Footer.Line(all[0], cells, cells.size() == 3, all.length != 3, false));
    }
    Footer footer = detect("site,a,b\nnorth,1.5,2\n", Map.of()).footer();
    assertThat(footer.length(last, false)).isEqualTo(length);
  }

  private CsvForm detect(String text, Map<String, String> options) {
    Sample sample = new Sample("a.txt", text.getBytes(UTF_8));
    return new FormDetector(sample, UTF_8, new Overrides(options), warnings::add).detect();
  }
}
