//! Runs the commands in a folder of their own.

use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::{Child, Command, Stdio};

/// The types, the keys and a class for small lexicons of nouns.
pub const NOUNS: &str = r#"
type num = {sg, pl}.
type entry = [form: string, lemma: string, num: num].
root entry. key form. key lemma.
class noun variant num = sg, form = lemma variant num = pl, concat(lemma, "s", form).
"#;

/// A path from the top of the repository.
pub fn repository(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR"))
        .join("../..")
        .join(path)
}

/// The path of a file in `fixtures`, quoted for [`Folder::ibl`].
pub fn fixture(path: &str) -> String {
    let path = repository("fixtures").join(path);
    shlex::try_quote(path.to_str().unwrap())
        .unwrap()
        .into_owned()
}

/// [`NOUNS`] with a word for each lemma.
pub fn nouns(lemmas: &[impl std::fmt::Display]) -> String {
    let mut source = NOUNS.to_owned();
    for lemma in lemmas {
        source += &format!("word \"{lemma}\" inherit noun main lemma = \"{lemma}\".\n");
    }
    source
}

#[derive(Debug)]
pub struct Ran {
    pub status: Option<i32>,
    pub stdout: String,
    pub stderr: String,
}

impl Ran {
    /// The output of a command that has to succeed.
    #[track_caller]
    pub fn ok(self) -> String {
        assert_eq!(self.status, Some(0), "{}", self.stderr);
        self.stdout
    }

    /// The messages of a command that has to fail with status 1 and say each of `words`.
    #[track_caller]
    pub fn fails_with(self, words: &[&str]) -> String {
        assert_eq!(self.status, Some(1), "{}", self.stderr);
        for word in words {
            assert!(
                self.stderr.contains(word),
                "no `{word}` in: {}",
                self.stderr
            );
        }
        self.stderr
    }
}

/// A temporary working folder.
pub struct Folder(tempfile::TempDir);

impl Folder {
    pub fn new() -> Self {
        Folder(tempfile::tempdir().unwrap())
    }

    /// A folder in which `source` is `l.ibl`, built as `l.iblx`.
    #[track_caller]
    pub fn with_lexicon(source: &str) -> Self {
        let folder = Self::new();
        folder.write("l.ibl", source);
        folder.ibl("build l.ibl -o l.iblx --check").ok();
        folder
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, content: impl AsRef<[u8]>) {
        std::fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        std::fs::write(self.path(name), content).unwrap();
    }

    pub fn read(&self, name: &str) -> Vec<u8> {
        std::fs::read(self.path(name)).unwrap()
    }

    /// `ibl-TOOL` with pipes for all three streams.
    pub fn command(&self, tool: &str, arguments: &[&str]) -> Command {
        let program = format!("ibl-{tool}{}", std::env::consts::EXE_SUFFIX);
        let mut command =
            Command::new(Path::new(env!("CARGO_BIN_EXE_ibl-build")).with_file_name(program));
        command.args(arguments).current_dir(self.0.path());
        command
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .stderr(Stdio::piped());
        command
    }

    /// Runs a command line without its leading `ibl-`, such as `lookup l.iblx cat --where 'num = pl'`.
    pub fn ibl(&self, line: &str) -> Ran {
        self.pipe("", line)
    }

    /// Runs a command line as [`Folder::ibl`] does, with `input` as its standard input.
    pub fn pipe(&self, input: impl AsRef<[u8]>, line: &str) -> Ran {
        Self::finish(self.start(line), input.as_ref())
    }

    /// Starts a command line, for a test that talks to the process.
    pub fn start(&self, line: &str) -> Child {
        let words = shlex::split(line).unwrap();
        self.command(&words[0], &[])
            .args(&words[1..])
            .spawn()
            .unwrap()
    }

    /// Runs `ibl-TOOL` with arguments that would be hard to quote.
    pub fn run(&self, tool: &str, arguments: &[&str]) -> Ran {
        self.feed(tool, arguments, "")
    }

    /// Runs a command with `input` as its standard input.
    pub fn feed(&self, tool: &str, arguments: &[&str], input: impl AsRef<[u8]>) -> Ran {
        Self::finish(
            self.command(tool, arguments).spawn().unwrap(),
            input.as_ref(),
        )
    }

    /// Runs a command from a shell that has run `setup`, such as `umask 077`.
    #[cfg(unix)]
    pub fn run_after(&self, setup: &str, tool: &str, arguments: &[&str]) -> Ran {
        let mut shell = Command::new("sh");
        shell
            .args(["-c", &format!("{setup}; exec \"$0\" \"$@\"")])
            .arg(self.command(tool, &[]).get_program());
        shell.args(arguments).current_dir(self.0.path());
        shell
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .stderr(Stdio::piped());
        Self::finish(shell.spawn().unwrap(), b"")
    }

    /// Runs a command line with at most 2 GB of memory, where the system can cap it.
    pub fn capped(&self, line: &str) -> Ran {
        #[cfg(target_os = "linux")]
        return self.ibl_after("ulimit -v 2000000", line);
        #[cfg(not(target_os = "linux"))]
        self.ibl(line)
    }

    /// Runs a command line from a shell that has run `setup`.
    #[cfg(unix)]
    pub fn ibl_after(&self, setup: &str, line: &str) -> Ran {
        let words = shlex::split(line).unwrap();
        let arguments: Vec<&str> = words[1..].iter().map(String::as_str).collect();
        self.run_after(setup, &words[0], &arguments)
    }

    fn finish(mut child: Child, input: &[u8]) -> Ran {
        let mut stdin = child.stdin.take().unwrap();
        let output = std::thread::scope(|scope| {
            // A command may end without reading its input.
            scope.spawn(move || stdin.write_all(input).ok());
            child.wait_with_output().unwrap()
        });
        let text = |bytes| String::from_utf8(bytes).unwrap();
        Ran {
            status: output.status.code(),
            stdout: text(output.stdout),
            stderr: text(output.stderr),
        }
    }
}
