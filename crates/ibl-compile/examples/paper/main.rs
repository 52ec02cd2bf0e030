//! Repeats the measurements of Hartrumpf (1997) on `fixtures/german`, and prints them beside the paper's as Markdown.
//!
//! `cargo run --release -p ibl-compile --example paper`. `docs/paper.md` has the method.

mod measure;
mod subset;

use measure::{Bench, STRETCH, count};
use std::fmt::Write as _;
use std::io::Write as _;
use std::process::ExitCode;

type Result<T> = std::result::Result<T, Box<dyn std::error::Error>>;

const GERMAN: &str = concat!(
    env!("CARGO_MANIFEST_DIR"),
    "/../../fixtures/german/german.ibl"
);

/// The paper's table 1: n_l, and the cells after it.
const TABLE_1: [(usize, &str); 3] = [
    (336, "96 | 107 | 724 | 24.8 s | 74 ms | 1753 | 2.42"),
    (755, "118 | 158 | 1196 | 48.2 s | 64 ms | 3005 | 2.51"),
    (1510, "145 | 225 | 2003 | 94.3 s | 62 ms | 5193 | 2.59"),
];

/// The paper's table 2: a form, and the cells after it.
const TABLE_2: [(&str, &str); 4] = [
    ("wegen", "1 | 4 | 7 | 8.0 ms | 2 | 3 | 0 | 0.7 ms | 11.4"),
    (
        "Kreises",
        "2 | 18 | 52 | 31.6 ms | 2 | 8 | 0 | 1.2 ms | 26.3",
    ),
    (
        "schönste",
        "4 | 72 | 332 | 168.8 ms | 2 | 9 | 1 | 4.9 ms | 34.4",
    ),
    (
        "laufe",
        "7 | 538 | 2204 | 385.1 ms | 2 | 24 | 2 | 5.3 ms | 72.7",
    ),
];
const AVERAGE: &str = "3.63 | 153 | 631 | 133.2 ms | 2.79 | 10.06 | 0.44 | 2.2 ms | 60.5";

const STRATEGIES: [&str; 4] = [
    "indexed inheritance",
    "partial evaluation, plans off",
    "partial evaluation, plans on",
    "full forms",
];

/// A table's title and heading. All columns but the first two hold figures.
fn table(title: &str, columns: &str) -> String {
    format!(
        "### {title}\n\n| {columns} |\n| --- | --- |{}\n",
        " ---: |".repeat(columns.split('|').count() - 2)
    )
}

/// Microseconds, to about three digits.
fn micro(time: f64) -> String {
    format!(
        "{time:.0$} µs",
        (2.0 - time.log10().floor()).max(0.0) as usize
    )
}

/// A row of table 2, and the paper's below it if that has one.
fn lookups(
    bench: &mut Bench<'_>,
    label: &str,
    forms: &[String],
    paper: Option<&str>,
) -> Result<(String, [f64; 4])> {
    let decimals = |mean: f64| {
        if mean.fract() == 0.0 || mean >= 100.0 {
            0
        } else {
            2
        }
    };
    let [n_s, n_fs, n_afs, pe_fs, pe_afs, n_dp] = bench
        .work(forms)?
        .map(|mean| format!("{mean:.0$}", decimals(mean)));
    let times @ [indexed, unplanned, planned, _] = bench.times(forms)?;
    let mut rows = format!(
        "| {label} | here | {n_s} | {n_fs} | {n_afs} | {} | {pe_fs} | {pe_afs} | {n_dp}",
        micro(indexed)
    );
    [unplanned, planned]
        .iter()
        .try_for_each(|&time| write!(rows, " | {} | {:.1}", micro(time), indexed / time))?;
    rows += " |\n";
    paper
        .iter()
        .try_for_each(|cells| writeln!(rows, "| | paper | {cells} | | |"))?;
    Ok((rows, times))
}

fn report() -> Result<String> {
    let whole = subset::Whole::read(GERMAN.as_ref())?;
    let mut first = table(
        "Table 1: partial evaluation",
        "n_l | | n_n | n_cpl | n_lfs | t_e | t_e / n_l | pe n_lfs | size increase",
    );
    let mut second = table(
        "Table 2: lookup",
        "form | | n_s | n_fs | n_afs | t_l | pe n_fs | pe n_afs | n_dp | t_l, plans off | speedup | t_l, plans on | speedup",
    );
    let mut third = table(
        "The three strategies",
        "n_l | strategy | t_l | speedup | bytes | size increase",
    );
    for (size, paper) in TABLE_1 {
        let sources = whole.part(size)?;
        let (lexicon, seconds) = measure::build(&sources)?;
        let [n_l, n_n, n_cpl, n_lfs, pe_lfs] =
            ["n_l", "n_n", "n_cpl", "n_lfs", "n_lfs_pe"].map(|name| count(&lexicon, name));
        let n_l = n_l?;
        let n_lfs = n_lfs?;
        let pe_lfs = pe_lfs?;
        write!(
            first,
            "| {n_l} | here | {} | {} | {n_lfs} | {:.0} ms",
            n_n?,
            n_cpl?,
            seconds * 1e3
        )?;
        writeln!(
            first,
            " | {} | {pe_lfs} | {:.2} |\n| | paper | {paper} |",
            micro(seconds * 1e6 / n_l),
            pe_lfs / n_lfs
        )?;

        let mut bench = Bench::new(&lexicon, &sources)?;
        let [sample, all] = measure::forms(&lexicon)?;
        bench.check(&all)?;
        let (average, times) = lookups(
            &mut bench,
            &format!("average of {size} words"),
            &sample,
            Some(AVERAGE),
        )?;
        let sizes = bench.sizes()?;
        for ((name, time), bytes) in STRATEGIES.into_iter().zip(times).zip(sizes) {
            let speedup = times[0] / time;
            let increase = bytes as f64 / sizes[0] as f64;
            writeln!(
                third,
                "| {size} | {name} | {} | {speedup:.1} | {bytes} | {increase:.2} |",
                micro(time)
            )?;
        }
        if size == TABLE_1[2].0 {
            for (form, paper) in TABLE_2 {
                let forms = vec![form.to_owned(); STRETCH];
                bench.check(&forms[..1])?;
                second += &lookups(&mut bench, form, &forms, Some(paper))?.0;
            }
            second += &average;
            second += &lookups(
                &mut bench,
                &format!("average of all {} forms", all.len()),
                &all,
                None,
            )?
            .0;
        }
    }
    Ok([first, second, third].join("\n"))
}

fn main() -> ExitCode {
    if cfg!(debug_assertions) {
        eprintln!("warning: without `--release` the times mean little");
    }
    match report().and_then(|text| Ok(std::io::stdout().write_all(text.as_bytes())?)) {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            eprintln!("{error}");
            ExitCode::FAILURE
        }
    }
}
