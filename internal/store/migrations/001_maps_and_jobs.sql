-- Times are Unix milliseconds by the database's clock. Large values have tables
-- of their own, because SQLite rewrites a whole row to change one column.

CREATE TABLE maps (
    id         text PRIMARY KEY,
    summary    {bytes} NOT NULL, -- JSON
    size       bigint NOT NULL,  -- of the data
    created_at bigint NOT NULL,
    deleted_at bigint            -- set while earlier jobs may still need the map
);
CREATE INDEX maps_deleted ON maps (deleted_at) WHERE deleted_at IS NOT NULL;

CREATE TABLE map_data (
    id   text PRIMARY KEY REFERENCES maps ON DELETE CASCADE,
    data {bytes} NOT NULL
);

CREATE TABLE jobs (
    id           text PRIMARY KEY,
    kind         text NOT NULL,
    state        text NOT NULL,
    key_hash     text UNIQUE,     -- of the idempotency key
    request_hash text NOT NULL,
    size         bigint NOT NULL, -- of the body
    progress     double precision NOT NULL DEFAULT 0,
    ticket       bigint NOT NULL, -- the River job whose holder may run this one
    leased_at    bigint,          -- the holder's last sign of life
    crashes      integer NOT NULL DEFAULT 0,
    created_at   bigint NOT NULL,
    started_at   bigint,
    finished_at  bigint
);
CREATE INDEX jobs_by_state ON jobs (state, created_at);
CREATE INDEX jobs_finished ON jobs (finished_at) WHERE finished_at IS NOT NULL;

-- The request until the job has finished, then its result or problem.
CREATE TABLE job_bodies (
    id   text PRIMARY KEY REFERENCES jobs ON DELETE CASCADE,
    body {bytes}
);
