// Package e2e tests the built server from outside, as real processes that are
// killed, cut off from their database and run out of disk.
//
// The tests need Linux. Those on PostgreSQL need HEDGEWAY_TEST_DATABASE_URL,
// which scripts/with-postgres sets.
package e2e
