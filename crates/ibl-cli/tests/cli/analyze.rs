//! The short ways of `ibl-analyze` against its general one. The folders of cases have its behaviour.

use crate::support::{Folder, fixture};

const TREEBANK: &str = "1\tdie\tder\tDET\t_\t_\t0\troot\t_\t_\n2\tSagen\tSage\tNOUN\t_\t_\t1\tdep\t_\t_\n\n\
                        1\tdas\tder\tDET\t_\t_\t0\troot\t_\t_\n2\tSagen\tSagen\tNOUN\t_\t_\t1\tdep\t_\t_\n\n";

fn german() -> Folder {
    let folder = Folder::new();
    folder.write("corpus.conllu", TREEBANK.repeat(5));
    let source = fixture("german/german.ibl");
    folder
        .ibl(&format!("build {source} --corpus corpus.conllu -o de.iblx"))
        .ok();
    folder
}

#[test]
fn the_cache_keeps_the_answers_after_different_words_apart() {
    let folder = german();
    let text = "die Sagen, das Sagen, die Kinder, das Kinder. ".repeat(4);
    let rows = folder.pipe(&text, "analyze de.iblx --threads 1").ok();
    assert_eq!(rows, folder.pipe(&text, "analyze de.iblx --no-cache").ok());
    assert_eq!(rows.matches("Sagen\tSage\t").count(), 4, "{rows}");
    assert_eq!(rows.matches("Sagen\tSagen\t").count(), 4, "{rows}");
}

#[test]
fn a_plain_row_is_the_best_of_all_readings() {
    let folder = german();
    let index = folder.ibl("dump de.iblx index").ok();
    let forms = index
        .lines()
        .step_by(7)
        .filter_map(|row| row.split('\t').next());
    let spellings =
        |form: &str| format!("{form}\n{}\nKinder{form}\nxy{form}\n", form.to_uppercase());
    let tokens: String = forms.map(spellings).collect();
    let plain = folder
        .pipe(&tokens, "analyze de.iblx --input lines --no-cache")
        .ok();
    // To be counted, a token takes the general way.
    let counted = folder
        .pipe(&tokens, "analyze de.iblx --input lines --stats")
        .ok();
    assert_eq!(plain.lines().count(), tokens.lines().count());
    let cached = folder.pipe(&tokens, "analyze de.iblx --input lines").ok();
    assert!(plain == counted && plain == cached);
}
