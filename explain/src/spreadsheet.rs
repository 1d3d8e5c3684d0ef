//! CSV in which every cell stays text.

use whilec_frontend::harmless;

/// The `rows` as CSV. A cell that a spreadsheet would take for a formula gets a `'` in front.
pub fn to_csv(rows: impl IntoIterator<Item = Vec<String>>) -> String {
    let as_text = |cell: String| {
        let is_formula = cell.trim_start().starts_with(['=', '+', '-', '@']);
        format!("{}{}", if is_formula { "'" } else { "" }, harmless(&cell))
    };
    // A semicolon outside quotes would end the cell where that is the separator.
    let mut builder = csv::WriterBuilder::new();
    let mut writer = builder.quote_style(csv::QuoteStyle::NonNumeric).from_writer(Vec::new());
    for row in rows {
        writer.write_record(row.into_iter().map(as_text)).expect("the rows have one length");
    }
    String::from_utf8(writer.into_inner().expect("memory takes all")).expect("it is text")
}
