# Four shards as one Indexed Job (Kubernetes 1.29 or later). It needs an image made from Dockerfile.linux with your tests
# in /work/tests, and a volume that all pods can write. When the job has ended, run this where that volume is mounted:
#   shellandtest merge /reports --report html=report.html
apiVersion: batch/v1
kind: Job
metadata:
  name: terminal-tests
spec:
  completionMode: Indexed
  completions: 4
  parallelism: 4
  # A failed shard neither runs again nor stops the others.
  backoffLimitPerIndex: 0
  template:
    spec:
      restartPolicy: Never
      securityContext:
        fsGroup: 1000
      containers:
        - name: shard
          image: registry.example.org/my-app-tests
          command: [/bin/sh, /opt/shellandtest/init.sh, sh, -c]
          args:
            # Indexes count from 0, and shards from 1.
            - shard=$((JOB_COMPLETION_INDEX + 1)); exec shellandtest --testdir tests --shard $shard/4 --report json=$REPORTS/$shard.json
          env:
            - { name: REPORTS, value: /reports }
          volumeMounts:
            - { name: reports, mountPath: /reports }
      volumes:
        - name: reports
          persistentVolumeClaim:
            claimName: terminal-test-reports
