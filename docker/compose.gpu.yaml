# The same cluster with one worker that has one GPU:
#   docker compose -f docker/compose.yaml -f docker/compose.gpu.yaml up --build
services:
  master:
    image: spark-pwl:gpu
    build:
      target: gpu

  worker:
    image: spark-pwl:gpu
    deploy:
      replicas: 1
      resources:
        reservations:
          devices:
            - driver: nvidia
              count: 1
              capabilities: [gpu]

  jupyter:
    image: spark-pwl:gpu
