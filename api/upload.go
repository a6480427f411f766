package api

import (
	"bytes"
	"errors"
	"image"
	"io"
	"mime"
	"mime/multipart"
	"regexp"
	"slices"
	"strings"

	"github.com/hedgeway/hedgeway/internal/archive"
	"github.com/hedgeway/hedgeway/internal/fault"
	"github.com/hedgeway/hedgeway/internal/mapfile"
	"github.com/hedgeway/hedgeway/internal/textfile"
)

const (
	// What reading a map takes at its peak: for a compressed image, by the
	// pixel, which may be decoded to 16-bit RGBA; for all else, by the byte.
	peakPerPixel = 12
	peakPerByte  = 6
	// A progressive JPEG keeps four bytes for each sample until its last scan.
	peakPerJPEGPixel = 24
	// A bitmap has eight pixels in a byte.
	peakPerBitmapByte = 18
	// A line of places may be as short as a,1,2.
	peakPerPlaceByte = 32
	// maxMapYAML is a hundred times the usual size.
	maxMapYAML = 64 << 10
)

const howToUpload = "send a ROS map as the parts yaml and image, as with curl -F yaml=@map.yaml -F image=@map.pgm, and any other as the part file; either may have the part places"

// upload is a ROS map's yaml and image, or, without yaml, one file of another format.
type upload struct {
	yaml, content, places []byte
	name                  string
}

func readUpload(contentType string, data []byte) (upload, error) {
	if len(data) == 0 {
		return upload{}, fault.New(fault.InvalidMap, "", "the body is empty; send the map, as with curl --data-binary @file")
	}
	mediaType, parameters, _ := mime.ParseMediaType(contentType)
	if mediaType != "multipart/form-data" {
		return upload{content: data}, nil
	}
	parts, name, err := readParts(multipart.NewReader(bytes.NewReader(data), parameters["boundary"]))
	if err != nil {
		return upload{}, err
	}
	places := parts["places"]
	delete(parts, "places")
	switch {
	case len(parts) == 1 && parts["file"] != nil:
		return upload{content: parts["file"], places: places, name: name}, nil
	case parts["file"] != nil:
		return upload{}, fault.New(fault.InvalidMap, "", "the form has a file beside its other parts; %s", howToUpload)
	case parts["yaml"] == nil:
		return upload{}, fault.New(fault.InvalidMap, "", "the form has no part yaml; %s", howToUpload)
	case parts["image"] == nil:
		return upload{}, fault.New(fault.InvalidMap, "", "the form has no part image; %s", howToUpload)
	}
	return upload{yaml: parts["yaml"], content: parts["image"], places: places, name: name}, nil
}

// unpack replaces the files that are packed. An archive that comes alone may hold both files of a ROS map.
func (u *upload) unpack(from *unpacking) error {
	files, err := from.files(u.content)
	if err != nil {
		return err
	}
	switch i := slices.IndexFunc(files, func(f archive.File) bool { return yamlName.MatchString(f.Name) }); {
	case len(files) == 1:
		u.content = files[0].Data
	case len(files) == 2 && i >= 0 && u.yaml == nil:
		u.yaml, u.content = files[i].Data, files[1-i].Data
	default:
		return fault.New(fault.InvalidMap, "", "the archive holds the files %s; pack one map, or a ROS map's yaml and image, "+
			"and convert a shapefile with: ogr2ogr -f GeoJSON out.geojson in.shp", archive.Names(files))
	}
	for _, part := range [...]*[]byte{&u.yaml, &u.places} {
		if *part, err = from.one(*part); err != nil {
			return err
		}
	}
	if len(u.yaml) > maxMapYAML {
		return fault.New(fault.InvalidMap, "", "the part yaml has %d bytes, too many for a map's description; are the parts swapped?", len(u.yaml))
	}
	return nil
}

var yamlName = regexp.MustCompile(`(?i)\.ya?ml$`)

// readParts returns a form's parts, and the name of the file that stands for the map.
func readParts(form *multipart.Reader) (parts map[string][]byte, name string, err error) {
	parts = map[string][]byte{}
	for {
		part, err := form.NextPart()
		if err == io.EOF { //nolint:errorlint // A wrapped io.EOF is a form that was cut short.
			return parts, name, nil
		}
		if err != nil {
			return nil, "", brokenForm(err)
		}
		field := part.FormName()
		if !slices.Contains([]string{"yaml", "image", "file", "places"}, field) {
			return nil, "", fault.New(fault.InvalidMap, "", "the form has a part %s; %s", textfile.Excerpt(field), howToUpload)
		}
		if parts[field] != nil {
			return nil, "", fault.New(fault.InvalidMap, "", "the form has the part %s twice; send one map at a time", field)
		}
		if parts[field], err = io.ReadAll(part); err != nil {
			return nil, "", brokenForm(err)
		}
		if field == "yaml" || field == "file" {
			name = brief(strings.ToValidUTF8(part.FileName(), "\uFFFD"))
		}
	}
}

func brokenForm(err error) error {
	cause := "is malformed"
	if errors.Is(err, io.EOF) || errors.Is(err, io.ErrUnexpectedEOF) {
		cause = "is cut short, or lacks its boundary"
	}
	return fault.New(fault.InvalidMap, "", "the multipart form %s; %s", cause, howToUpload)
}

// peak is the most memory that read takes. A small PNG can hold a huge image,
// which is refused here rather than after a wait for a worker.
func (u upload) peak(limits mapfile.Limits) (int64, error) {
	peak := peakPerByte*int64(len(u.content)) + yamlPeak(u.yaml) + mapfile.LayoutPeak(u.content) + peakPerPlaceByte*int64(len(u.places))
	size, format, _ := image.DecodeConfig(bytes.NewReader(u.content)) // It is 0 × 0 for Netpbm, and for what is no image.
	pixels := int64(size.Width) * int64(size.Height)
	if pixels > int64(limits.Cells) {
		return 0, fault.New(fault.TooLarge, "", "an image of %d × %d is over the limit of %d cells; crop or coarsen it, or raise --max-map-cells",
			size.Width, size.Height, limits.Cells)
	}
	switch {
	case format == "jpeg":
		return peak + peakPerJPEGPixel*pixels, nil
	case bytes.HasPrefix(u.content, []byte("P4")):
		return peak + peakPerBitmapByte*int64(len(u.content)), nil
	}
	return peak + peakPerPixel*pixels, nil
}

func (u upload) read(options mapfile.Options) (*mapfile.File, error) {
	if options.Places = u.places; u.yaml != nil {
		return mapfile.ReadROS(u.yaml, u.content, options)
	}
	return mapfile.Read(u.content, options)
}
