package api

import (
	"errors"

	"github.com/hedgeway/hedgeway/internal/archive"
	"github.com/hedgeway/hedgeway/internal/fault"
)

// unpacking unpacks the files of one upload. Together they are held to the limit of a body, and count against its budget.
type unpacking struct {
	body  *body
	limit bodyLimit
	// code is that of a file which cannot be unpacked.
	code fault.Code
	size int64
}

func (u *unpacking) files(data []byte) ([]archive.File, error) {
	files, err := archive.Unpack(data, u.charge)
	if e, ok := errors.AsType[archive.Error](err); ok {
		return nil, fault.New(u.code, "", "%s", e)
	}
	return files, err
}

// one is files where only one will do. It keeps nil, which is a part that was not sent.
func (u *unpacking) one(data []byte) ([]byte, error) {
	files, err := u.files(data)
	if err != nil {
		return nil, err
	}
	if len(files) > 1 {
		return nil, fault.New(u.code, "", "the archive holds the files %s; pack only the one to be read", archive.Names(files))
	}
	return files[0].Data, nil
}

func (u *unpacking) charge(bytes int) error {
	if u.size += int64(bytes); u.size > u.limit.bytes {
		return fault.New(fault.TooLarge, "", "unpacked, the body is over the limit of %s; send less, or raise %s", megabytes(u.limit.bytes), u.limit.flag)
	}
	return u.body.pay(u.body.paid + int64(bytes)*u.limit.perByte)
}
