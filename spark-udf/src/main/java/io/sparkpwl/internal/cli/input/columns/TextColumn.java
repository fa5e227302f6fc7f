package io.sparkpwl.internal.cli.input.columns;

/**
 * A CSV column that cannot be used as numbers.
 *
 * @param problem a sentence with the file, the column and the first offending cell
 * @param mostlyNumbers whether the user is likely to think of it as numeric
 */
public record TextColumn(String name, String problem, boolean mostlyNumbers) {
  public IllegalArgumentException refusal() {
    return new IllegalArgumentException(
        problem
            + " Correct the file or, if that value means missing, add --read-option"
            + " nullValue=VALUE.");
  }
}
