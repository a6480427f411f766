// Package archive unpacks uploads: gzip and bzip2 streams, and ZIP and tar archives.
package archive

import (
	"archive/tar"
	"archive/zip"
	"bytes"
	"compress/bzip2"
	"compress/gzip"
	"errors"
	"fmt"
	"io"
	"path"
	"regexp"
	"slices"
	"strings"
)

// maxFiles bounds the files of an archive. An upload has use for two.
const maxFiles = 16

// File is an unpacked file. Its name is empty unless it comes from an archive.
type File struct {
	Name string
	Data []byte
}

// Error says why data cannot be unpacked, and what to do.
type Error string

func (e Error) Error() string { return string(e) }

// unread are the packed formats that need another tool, by their first bytes.
var unread = []struct{ magic, name, command string }{
	{"\xFD7zXZ\x00", "xz", "unxz"},
	{"\x28\xB5\x2F\xFD", "Zstandard", "unzstd"},
	{"\x04\x22\x4D\x18", "LZ4", "unlz4"},
	{"7z\xBC\xAF\x27\x1C", "7-Zip", "7z x"},
	{"Rar!\x1A\x07", "RAR", "unrar x"},
}

var bzip2Start = regexp.MustCompile(`^BZh[1-9]1AY&SY`)

// Unpack returns the files in data, which is at least one: data itself if it is not packed. It tells
// charge of the bytes as they come, and returns its error as it is. Any other error is an [Error].
func Unpack(data []byte, charge func(bytes int) error) ([]File, error) {
	for _, format := range unread {
		if bytes.HasPrefix(data, []byte(format.magic)) {
			return nil, Error(fmt.Sprintf("the file is packed with %s; unpack it with %s, or pack it with gzip or ZIP", format.name, format.command))
		}
	}
	u := &unpacker{charge: charge}
	files, err := u.unpack(data)
	switch _, explained := errors.AsType[Error](err); {
	case u.refusal != nil:
		return nil, u.refusal
	case explained:
		return nil, err
	case err != nil:
		return nil, Error(fmt.Sprintf("the packed file cannot be read (%v); send it whole, as binary and without a password, or unpack it", err))
	case len(files) == 0:
		return nil, Error("the archive holds no file; pack it again")
	}
	return files, nil
}

// Names lists files for a message.
func Names(files []File) string {
	names := make([]string, len(files))
	for i, f := range files {
		names[i] = f.Name
	}
	return fmt.Sprintf("%.40q", names)
}

// unpacker reads one packed stream at a time, and charges for it.
type unpacker struct {
	charge  func(bytes int) error
	refusal error
	stream  io.Reader
	files   []File
}

func (u *unpacker) Read(p []byte) (int, error) {
	n, err := u.stream.Read(p)
	if u.refusal = u.charge(n); u.refusal != nil {
		return n, u.refusal
	}
	return n, err
}

func (u *unpacker) readAll(stream io.Reader) ([]byte, error) {
	u.stream = stream
	return io.ReadAll(u)
}

func (u *unpacker) unpack(data []byte) (_ []File, err error) {
	if data, err = u.decompress(data); err != nil {
		return nil, err
	}
	const tarMagicAt = 257
	switch {
	case bytes.HasPrefix(data, []byte("PK\x03\x04")):
		err = u.addZIP(data)
	case len(data) > tarMagicAt && bytes.HasPrefix(data[tarMagicAt:], []byte("ustar")) && bytes.IndexByte(data[:tarMagicAt], 0) >= 0:
		err = u.addTar(data)
	default:
		return []File{{Data: data}}, nil
	}
	return u.files, err
}

func (u *unpacker) decompress(data []byte) ([]byte, error) {
	switch {
	case bytes.HasPrefix(data, []byte("\x1F\x8B")):
		stream, err := gzip.NewReader(bytes.NewReader(data))
		if err != nil {
			return nil, err
		}
		return u.readAll(stream)
	case bzip2Start.Match(data):
		return u.readAll(bzip2.NewReader(bytes.NewReader(data)))
	}
	return data, nil
}

func (u *unpacker) addZIP(data []byte) error {
	archive, err := zip.NewReader(bytes.NewReader(data), int64(len(data)))
	if err != nil {
		return err
	}
	if slices.ContainsFunc(archive.File, func(f *zip.File) bool { return f.Name == "[Content_Types].xml" || f.Name == "mimetype" }) {
		return Error("this is a workbook or another office document; save the sheet as CSV")
	}
	for _, f := range archive.File {
		if f.FileInfo().IsDir() {
			continue
		}
		stream, err := f.Open()
		if err != nil {
			return err
		}
		if err := errors.Join(u.add(f.Name, stream), stream.Close()); err != nil {
			return err
		}
	}
	return nil
}

func (u *unpacker) addTar(data []byte) error {
	archive := tar.NewReader(bytes.NewReader(data))
	for {
		header, err := archive.Next()
		if errors.Is(err, io.EOF) {
			return nil
		}
		if err == nil && header.Typeflag == tar.TypeReg {
			err = u.add(header.Name, archive)
		}
		if err != nil {
			return err
		}
	}
}

// add skips hidden files, such as those that macOS packs beside each real one.
func (u *unpacker) add(name string, stream io.Reader) error {
	if name = path.Base(name); strings.HasPrefix(name, ".") {
		return nil
	}
	if len(u.files) == maxFiles {
		return Error(fmt.Sprintf("the archive holds over %d files; pack only those to be read", maxFiles))
	}
	data, err := u.readAll(stream)
	u.files = append(u.files, File{name, data})
	return err
}
