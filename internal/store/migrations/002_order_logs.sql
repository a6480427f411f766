-- Order logs are kept as maps are.

CREATE TABLE order_logs (
    id         text PRIMARY KEY,
    summary    {bytes} NOT NULL, -- JSON
    size       bigint NOT NULL,  -- of the data
    created_at bigint NOT NULL,
    deleted_at bigint            -- set while earlier jobs may still need the log
);
CREATE INDEX order_logs_deleted ON order_logs (deleted_at) WHERE deleted_at IS NOT NULL;

CREATE TABLE order_log_data (
    id   text PRIMARY KEY REFERENCES order_logs ON DELETE CASCADE,
    data {bytes} NOT NULL
);

-- Jobs are listed in pages.
CREATE INDEX jobs_newest ON jobs (created_at DESC, id);
