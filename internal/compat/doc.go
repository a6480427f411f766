// Package compat holds the code to two promises: a program written against a
// release keeps working, and what a release stored opens whole.
//
// Each release has a folder in testdata. The tests fail if something in it goes
// or changes type, and pass if something is only added.
//
//	openapi.yaml    routes, parameters, and the fields of requests and answers
//	examples/       the example requests
//	answers.json    the shapes of their answers: fields and types, but no values
//	metrics.txt     metrics, with their types and labels
//	errors.txt      error codes, with their statuses (tested in api)
//	flags.txt       flags, their types and environment names (tested in cmd/server)
//	client.txt      the Go client's exported names, with their types (tested in client)
//	hedgeway.db.gz  a database that the release's server wrote
//	stored.json     what that server said of the maps and jobs in it
//
// To record a release, run this at its commit, and commit the new folder:
//
//	RECORD_RELEASE=v1.1.0 go test -run Release ./...
//
// A recorded release is never edited. Package store also keeps a snapshot of each
// schema version, for SQLite and PostgreSQL, with jobs in every state.
package compat
