//! Recognises misspelt keywords.

/// The keyword that `word` is a misspelling of.
pub(super) fn intended_keyword(word: &str) -> Option<&'static str> {
    const KEYWORDS: [&str; 19] = [
        "if", "then", "else", "while", "do", "skip", "true", "false", "not", "and", "or", "read",
        "write", "print", "input", "output", "begin", "end", "observe",
    ];
    let lower = word.get(..word.len().min(16))?.to_lowercase();
    match &*lower {
        "writeln" | "println" | "printf" | "puts" => return Some("write"),
        "readln" | "scanf" => return Some("read"),
        _ => {}
    }
    let max_edits = |keyword: &str| usize::from(keyword.len() > 3);
    let is_near = |keyword: &&str| strsim::osa_distance(&lower, keyword) <= max_edits(keyword);
    KEYWORDS.into_iter().find(is_near).filter(|keyword| *keyword != word)
}
