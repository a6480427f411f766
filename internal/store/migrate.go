package store

import (
	"context"
	"embed"
	"fmt"
	"io/fs"
	"log/slog"

	"github.com/riverqueue/river/riverdriver"
	"github.com/riverqueue/river/rivermigrate"
)

// The n-th file leads to schema version n. A released file never changes, and a
// River upgrade that brings migrations needs a file too, so that older releases
// refuse the result.
//
//go:embed migrations/*.sql
var migrations embed.FS

func migrate(ctx context.Context, e engine) error {
	steps, err := fs.Glob(migrations, "migrations/*.sql")
	if err != nil {
		return err
	}
	unlock, err := e.lockSchema(ctx)
	if err != nil {
		return err
	}
	defer unlock()

	if _, err := e.writer().exec(ctx, `CREATE TABLE IF NOT EXISTS schema_versions (version integer PRIMARY KEY)`); err != nil {
		return err
	}
	version, err := schemaVersion(ctx, e.writer())
	if err != nil {
		return err
	}
	if version > len(steps) {
		return fmt.Errorf("its schema version is %d, newer than the %d that this release knows: "+
			"run a newer release, or restore a backup from before the upgrade", version, len(steps))
	}
	if err := e.migrateRiver(ctx); err != nil {
		return fmt.Errorf("migrate the job queue: %w", err)
	}
	for ; version < len(steps); version++ {
		if err := applyMigration(ctx, e, steps[version], version+1); err != nil {
			return fmt.Errorf("migrate to schema version %d: %w", version+1, err)
		}
	}
	return nil
}

func schemaVersion(ctx context.Context, q querier) (version int, err error) {
	err = scanOne(ctx, q, []any{&version}, `SELECT coalesce(max(version), 0) FROM schema_versions`)
	return version, err
}

func applyMigration(ctx context.Context, e engine, file string, version int) error {
	script, err := migrations.ReadFile(file)
	if err != nil {
		return err
	}
	return e.transact(ctx, txOptions{exclusive: true}, func(tx transaction) error {
		if _, err := tx.exec(ctx, string(script)); err != nil {
			return err
		}
		_, err := tx.exec(ctx, `INSERT INTO schema_versions VALUES ($1)`, version)
		return err
	})
}

func migrateRiver[Tx any](ctx context.Context, driver riverdriver.Driver[Tx]) error {
	migrator, err := rivermigrate.New(driver, &rivermigrate.Config{Logger: slog.New(slog.DiscardHandler)})
	if err != nil {
		return err
	}
	_, err = migrator.Migrate(ctx, rivermigrate.DirectionUp, nil)
	return err
}
