apiVersion: apps/v1
kind: Deployment
metadata:
  name: sandboil-worker
spec:
  replicas: 2
  selector:
    matchLabels: {app: sandboil-worker}
  template:
    metadata:
      labels: {app: sandboil-worker}
    spec:
      automountServiceAccountToken: false
      enableServiceLinks: false # they would be named SANDBOIL_*, as the settings are
      securityContext:
        runAsNonRoot: true
        runAsUser: 10001
        fsGroup: 10001
        seccompProfile: {type: RuntimeDefault}
      containers:
        - name: worker
          image: sandboil:local
          command: [sandboil, worker, --concurrency, "2"]
          envFrom:
            - configMapRef: {name: sandboil-settings}
            - secretRef: {name: sandboil-bulk, optional: true} # SANDBOIL_BULK_URL and AWS_*
          env:
            - name: REDIS_PASSWORD
              valueFrom:
                secretKeyRef: {name: sandboil, key: redis-password}
            - name: SANDBOIL_REDIS_URL
              value: redis://:$(REDIS_PASSWORD)@sandboil-redis:6379/0
            - name: SANDBOIL_HEARTBEAT_FILE
              value: /tmp/heartbeat
          readinessProbe:
            exec:
              command: [sh, -c, 'find "$SANDBOIL_HEARTBEAT_FILE" -mmin -1 | grep -q .']
            timeoutSeconds: 5
          resources:
            requests: {cpu: "2", memory: 2Gi}
            limits: {memory: 6Gi}
          securityContext:
            allowPrivilegeEscalation: false
            readOnlyRootFilesystem: true
            capabilities: {drop: [ALL]}
          volumeMounts:
            - {name: tmp, mountPath: /tmp}
      volumes:
        - {name: tmp, emptyDir: {}}
