package input

import "bytes"

// refuseKnownBinary names the formats that people most often hold their tables in.
func refuseKnownBinary(path string, raw []byte) error {
	const (
		export = "export it as text, such as CSV"
		unpack = "unpack it and name the file inside (gzip and bzip2 files are read as they are)"
	)
	if bytes.HasPrefix(raw, []byte("PK\x03\x04")) &&
		(bytes.Contains(raw, []byte("xl/workbook")) || bytes.Contains(raw, []byte("opendocument.spreadsheet"))) {
		return Errorf(path, 0, "this is a spreadsheet, not text; save the sheet as CSV")
	}
	for _, kind := range []struct {
		offset            int
		magic, name, cure string
	}{
		{0, "PK\x03\x04", "a zip archive or a spreadsheet", "unpack it, or save the sheet as CSV"},
		{0, "\xd0\xcf\x11\xe0", "an Excel or Office file", "save the sheet as CSV"},
		{0, "\xfd7zXZ\x00", "an xz archive", unpack},
		{0, "\x28\xb5\x2f\xfd", "a Zstandard archive", unpack},
		{0, "7z\xbc\xaf", "a 7z archive", unpack},
		{0, "\x1f\x8b", "compressed twice", unpack},
		{257, "ustar\x00", "a tar archive", unpack},
		{257, "ustar  \x00", "a tar archive", unpack},
		{0, "PAR1\x15", "a Parquet file", export},
		{0, "\x89HDF", "an HDF5 file", export},
		{0, "\x93NUMPY", "a NumPy array", export},
		{0, "MATLAB 5.0 MAT", "a MATLAB file", export},
		{0, "MATLAB 7.3 MAT", "a MATLAB file", export},
		{0, "SQLite format 3\x00", "an SQLite database", export},
		{0, "%PDF-", "a PDF document", export},
		{0, "{\\rtf", "a rich text document", "save it as plain text"},
		{0, "version https://git-lfs", "a Git LFS pointer", "fetch the file with `git lfs pull`"},
	} {
		if len(raw) > kind.offset && bytes.HasPrefix(raw[kind.offset:], []byte(kind.magic)) {
			return Errorf(path, 0, "this is %s, which cannot be read; %s", kind.name, kind.cure)
		}
	}
	return nil
}

// refuseControls takes text for binary if it holds a zero byte, or if
// over a twentieth of its start is control characters.
func refuseControls(path string, data []byte) error {
	const cure = "if it is text, set `encoding` or save it as UTF-8"
	if at := bytes.IndexByte(data, 0); at >= 0 {
		return Errorf(path, lineAt(data, at), "a zero byte: this is a binary or damaged file; %s", cure)
	}
	head, controls := data[:min(len(data), 4096)], 0
	for _, c := range head {
		if c < ' ' && c != '\t' && c != '\n' && c != '\f' && c != 0x1b {
			controls++
		}
	}
	if controls > 2 && 20*controls > len(head) {
		return Errorf(path, 0, "this is a binary file; %s", cure)
	}
	return nil
}

func lineAt(data []byte, offset int) int { return 1 + bytes.Count(data[:offset], []byte{'\n'}) }
