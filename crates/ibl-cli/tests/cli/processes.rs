//! Builds and readers at the same time, as real processes.
#![cfg(unix)]

use crate::support::{Folder, NOUNS};
use ibl::Lexicon;
use std::io::{BufRead, BufReader, Write};
use std::os::unix::fs::PermissionsExt;
use std::process::{Command, Stdio};
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

const REBUILDS: usize = 100;

/// Every version is another size, and says in each word which version it is.
fn version(number: usize) -> String {
    let word = |word| format!("word w{word} main form = \"w{word}\", lemma = \"{number}\".\n");
    NOUNS.to_owned() + &(0..20 + number % 7 * 5).map(word).collect::<String>()
}

fn many_words(count: usize) -> String {
    let word = |word: usize| {
        format!(
            "word w{word} inherit noun main lemma = \"{:x}\".\n",
            word * 2_654_435_761
        )
    };
    NOUNS.to_owned() + &(0..count).map(word).collect::<String>()
}

fn rebuild(folder: &Folder, number: usize) {
    folder
        .feed(
            "build",
            &["-", "-o", "l.iblx", "--threads", "1"],
            version(number),
        )
        .ok();
}

/// The version that all words of a lexicon agree on.
fn version_of(lexicon: &Lexicon) -> usize {
    let (lemma, mut worker) = (lexicon.path("lemma").unwrap(), lexicon.worker());
    let mut ask = |word| {
        worker
            .lookup(&format!("w{word}"))
            .unwrap()
            .next()
            .unwrap()
            .get(&lemma)
            .unwrap()
            .as_str()
            .unwrap()
            .parse()
            .unwrap()
    };
    let number = ask(0);
    assert!((0..20 + number % 7 * 5).all(|word| ask(word) == number));
    number
}

fn files(folder: &Folder) -> Vec<String> {
    let entries = std::fs::read_dir(folder.path("")).unwrap();
    let mut names: Vec<_> = entries
        .map(|entry| entry.unwrap().file_name().into_string().unwrap())
        .collect();
    names.sort();
    names
}

#[test]
fn a_build_that_is_killed_while_it_writes_leaves_the_old_archive() {
    let folder = Folder::with_lexicon(&version(0));
    let old = folder.read("l.iblx");
    folder.write("l.ibl", many_words(500));
    // The system kills a process when its write passes the limit on file size.
    assert_eq!(
        folder
            .run_after(
                "ulimit -c 0; ulimit -f 4",
                "build",
                &["l.ibl", "-o", "l.iblx"]
            )
            .status,
        None
    );
    assert_eq!(folder.read("l.iblx"), old);
    folder.run("build", &["l.ibl", "-o", "l.iblx"]).ok();
    folder.run("dump", &["l.iblx", "verify"]).ok();
}

#[test]
fn a_build_that_is_killed_at_any_time_leaves_one_whole_archive() {
    let folder = Folder::with_lexicon(&version(0));
    folder.write("l.ibl", many_words(300));
    let start = Instant::now();
    folder.run("build", &["l.ibl", "-o", "new.iblx"]).ok();
    let (whole, archives) = (
        start.elapsed(),
        [folder.read("l.iblx"), folder.read("new.iblx")],
    );
    for twelfths in 0..=14 {
        folder.write("l.iblx", &archives[0]);
        let mut build = folder
            .command("build", &["l.ibl", "-o", "l.iblx"])
            .spawn()
            .unwrap();
        std::thread::sleep(whole * twelfths / 12);
        build.kill().and_then(|()| build.wait()).unwrap();
        assert!(archives.contains(&folder.read("l.iblx")));
    }
}

#[test]
fn a_build_that_runs_out_of_room_says_so_and_leaves_only_the_old_archive() {
    let folder = Folder::with_lexicon(&version(0));
    let old = folder.read("l.iblx");
    folder.write("l.ibl", many_words(500));
    // With the signal ignored, the write fails as it does on a full disk.
    folder
        .run_after(
            "trap '' XFSZ; ulimit -f 4",
            "build",
            &["l.ibl", "-o", "l.iblx"],
        )
        .fails_with(&["cannot write l.iblx"]);
    assert_eq!(
        (folder.read("l.iblx"), files(&folder)),
        (old, vec!["l.ibl".into(), "l.iblx".into()])
    );
}

#[test]
fn builds_to_one_target_leave_the_archive_of_one_of_them() {
    let folder = Folder::new();
    for round in 0..5 {
        std::thread::scope(|scope| {
            (0..4).for_each(|build| {
                drop(scope.spawn({
                    let folder = &folder;
                    move || rebuild(folder, 4 * round + build)
                }))
            })
        });
        folder.run("dump", &["l.iblx", "verify"]).ok();
        assert_eq!(
            version_of(&Lexicon::open(folder.path("l.iblx")).unwrap()) / 4,
            round
        );
        assert_eq!(files(&folder), ["l.iblx"]);
    }
}

#[test]
fn an_archive_has_the_permissions_that_the_umask_gives() {
    let folder = Folder::with_lexicon(NOUNS);
    for (umask, mode) in [("022", 0o644), ("002", 0o664), ("077", 0o600)] {
        folder
            .run_after(
                &format!("umask {umask}"),
                "build",
                &["l.ibl", "-o", "l.iblx"],
            )
            .ok();
        assert_eq!(
            std::fs::metadata(folder.path("l.iblx"))
                .unwrap()
                .permissions()
                .mode()
                & 0o777,
            mode
        );
    }
}

#[test]
fn a_build_through_a_link_replaces_the_file_and_keeps_the_link() {
    let folder = Folder::new();
    std::fs::create_dir(folder.path("store")).unwrap();
    std::os::unix::fs::symlink("store/v.iblx", folder.path("l.iblx")).unwrap();
    rebuild(&folder, 0);
    let old = Lexicon::open(folder.path("store/v.iblx")).unwrap();
    rebuild(&folder, 1);
    assert!(folder.path("l.iblx").is_symlink());
    assert_eq!(
        (version_of(&old), version_of(&old.reload().unwrap())),
        (0, 1)
    );
}

#[test]
fn eight_commands_keep_answering_through_a_hundred_rebuilds() {
    let (folder, done) = (Folder::with_lexicon(&version(0)), AtomicBool::new(false));
    let reader = || {
        let mut seen = 0;
        while !done.load(Ordering::Relaxed) {
            let mut lookup = folder
                .command("lookup", &["l.iblx", "--select", "lemma"])
                .spawn()
                .unwrap();
            let (mut input, mut lines) = (
                lookup.stdin.take().unwrap(),
                BufReader::new(lookup.stdout.take().unwrap()).lines(),
            );
            let mut ask = |word: usize| {
                std::thread::sleep(Duration::from_millis(10));
                writeln!(input, "w{word}").unwrap();
                lines
                    .next()
                    .unwrap()
                    .unwrap()
                    .strip_prefix(&format!("w{word}\t"))
                    .unwrap()
                    .parse::<usize>()
                    .unwrap()
            };
            let number = ask(0);
            assert!(number >= std::mem::replace(&mut seen, number));
            assert!((0..20 + number % 7 * 5).all(|word| ask(word) == number));
            drop(input);
            assert!(lookup.wait().unwrap().success());
        }
    };
    std::thread::scope(|scope| {
        (0..8).for_each(|_| drop(scope.spawn(reader)));
        let built = scope
            .spawn(|| (1..=REBUILDS).for_each(|number| rebuild(&folder, number)))
            .join();
        done.store(true, Ordering::Relaxed);
        built.unwrap();
    });
}

/// The test starts itself eight times, as the readers.
#[test]
fn eight_processes_reload_through_a_hundred_rebuilds() {
    const ARCHIVE: &str = "IBL_TEST_READER";
    if let Some(path) = std::env::var_os(ARCHIVE) {
        let mut all = vec![(Lexicon::open(path).unwrap(), 0)];
        println!("ready");
        while let Some((lexicon, number @ ..REBUILDS)) = all.last().cloned() {
            assert_eq!(version_of(&lexicon), number);
            if lexicon.is_stale() {
                let new = lexicon.reload().unwrap();
                assert!(version_of(&new) > number);
                all.push((new.clone(), version_of(&new)));
            }
            assert!(lexicon.file().unwrap().exists());
            std::thread::sleep(Duration::from_millis(10));
        }
        return all
            .iter()
            .for_each(|(lexicon, number)| assert_eq!(version_of(lexicon), *number));
    }
    let folder = Folder::with_lexicon(&version(0));
    let mut command = Command::new(std::env::current_exe().unwrap());
    command
        .args(["eight_processes_reload", "--nocapture"])
        .env(ARCHIVE, folder.path("l.iblx"))
        .stdout(Stdio::piped());
    let mut readers: Vec<_> = (0..8).map(|_| command.spawn().unwrap()).collect();
    for reader in &mut readers {
        assert!(
            BufReader::new(reader.stdout.as_mut().unwrap())
                .lines()
                .any(|line| line.unwrap().ends_with("ready"))
        );
    }
    (1..=REBUILDS).for_each(|number| rebuild(&folder, number));
    readers
        .into_iter()
        .for_each(|reader| assert!(reader.wait_with_output().unwrap().status.success()));
}

#[test]
fn entries_outlive_a_rebuild_and_a_failed_reload() {
    let folder = Folder::with_lexicon(&version(0));
    let old = Lexicon::open(folder.path("l.iblx")).unwrap();
    let (lemma, mut worker) = (old.path("lemma").unwrap(), old.worker());
    let entry = worker.lookup("w3").unwrap().next().unwrap();
    assert!(!old.is_stale());
    assert_eq!(old.reload().unwrap().fingerprint(), old.fingerprint());

    rebuild(&folder, 7);
    let new = old.reload().unwrap();
    assert_eq!(
        (old.is_stale(), new.is_stale(), version_of(&new)),
        (true, false, 7)
    );

    std::fs::remove_file(folder.path("l.iblx")).unwrap();
    assert!(!new.is_stale());
    folder.write("l.iblx", "");
    assert!(
        new.reload()
            .unwrap_err()
            .to_string()
            .contains("l.iblx: the file is empty")
    );
    assert_eq!(
        (entry.get(&lemma).unwrap().as_str(), version_of(&new)),
        (Some("0"), 7)
    );
}

#[test]
fn two_lexicons_answer_side_by_side_and_refuse_each_others_paths() {
    let folders = [1, 2].map(|number| Folder::with_lexicon(&version(number)));
    let [one, two] = folders
        .each_ref()
        .map(|folder| Lexicon::open(folder.path("l.iblx")).unwrap());
    assert_eq!([&one, &two, &one].map(version_of), [1, 2, 1]);
    let (mut worker, foreign) = (one.worker(), two.path("lemma").unwrap());
    let error = worker
        .lookup("w0")
        .unwrap()
        .next()
        .unwrap()
        .get(&foreign)
        .unwrap_err();
    assert!(error.to_string().contains("another lexicon"));
    assert_eq!(worker.find(&two.query(), "w0").unwrap_err(), error);
}

#[test]
fn eight_threads_share_one_lexicon_and_one_query() {
    let folder = Folder::with_lexicon(&many_words(300));
    let lexicon = Lexicon::open(folder.path("l.iblx")).unwrap();
    let (plural, form) = (
        lexicon
            .query()
            .key("lemma")
            .unwrap()
            .filter("num = pl")
            .unwrap(),
        lexicon.path("form").unwrap(),
    );
    let ask = || {
        let mut worker = lexicon.worker();
        for lemma in (0..3000usize).map(|word| format!("{:x}", word % 300 * 2_654_435_761)) {
            let forms: Vec<_> = worker
                .find(&plural, &lemma)
                .unwrap()
                .map(|entry| entry.get(&form).unwrap().as_str())
                .collect();
            assert_eq!(forms, [Some(&*format!("{lemma}s"))]);
        }
    };
    std::thread::scope(|scope| (0..8).for_each(|_| drop(scope.spawn(ask))));
}
