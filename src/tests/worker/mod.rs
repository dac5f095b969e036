mod jobs;
mod lanes;
