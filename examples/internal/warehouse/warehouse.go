// Package warehouse stores the example map on a server.
package warehouse

import (
	"bytes"
	"cmp"
	"context"
	"fmt"
	"mime/multipart"

	"github.com/hedgeway/hedgeway/client"
	"github.com/hedgeway/hedgeway/examples"
)

// Store uploads the warehouse map and returns its id. Storing a map twice is harmless.
func Store(ctx context.Context, c *client.ClientWithResponses) (string, error) {
	var body bytes.Buffer
	form := multipart.NewWriter(&body)
	for _, file := range [][2]string{{"yaml", "warehouse.yaml"}, {"image", "warehouse.png"}} {
		content, err := examples.FS.ReadFile(file[1])
		if err != nil {
			return "", err
		}
		part, err := form.CreateFormFile(file[0], file[1])
		if err != nil {
			return "", err
		}
		if _, err := part.Write(content); err != nil {
			return "", err
		}
	}
	if err := form.Close(); err != nil {
		return "", err
	}
	response, err := c.CreateMapWithBodyWithResponse(ctx, nil, form.FormDataContentType(), &body)
	if err != nil {
		return "", err
	}
	if stored := cmp.Or(response.JSON201, response.JSON200); stored != nil {
		return stored.ID, nil
	}
	return "", fmt.Errorf("storing the map: %s: %s", response.Status(), response.Body)
}
